#pragma once

// The whole library. Each of these headers also stands alone, and compiles faster.

#include <binderpp/Binder.h>
#include <binderpp/BinderService.h>
#include <binderpp/Box.h>
#include <binderpp/BpBinder.h>
#include <binderpp/Context.h>
#include <binderpp/Deadline.h>
#include <binderpp/DeathLink.h>
#include <binderpp/Errors.h>
#include <binderpp/IBinder.h>
#include <binderpp/IInterface.h>
#include <binderpp/IPCThreadState.h>
#include <binderpp/IServiceManager.h>
#include <binderpp/Log.h>
#include <binderpp/Method.h>
#include <binderpp/Parcel.h>
#include <binderpp/ParcelFileDescriptor.h>
#include <binderpp/ParcelableHolder.h>
#include <binderpp/ProcessState.h>
#include <binderpp/RefBase.h>
#include <binderpp/Result.h>
#include <binderpp/ServiceCallbacks.h>
#include <binderpp/SharedMemory.h>
#include <binderpp/ShellCommand.h>
#include <binderpp/Status.h>
#include <binderpp/String16.h>
#include <binderpp/UniqueFd.h>
